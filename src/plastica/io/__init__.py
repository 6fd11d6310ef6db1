"""Reading users' files as they were really saved, or refusing them with the cause and the fix.

``formats`` gets cells out of a file, with ``text`` and ``layout`` for those that people edit.
``numbers`` and ``dates`` give cells their meaning, ``timeline`` puts rows in order, and ``table``
offers the columns to a task. ``model_file`` is the format of a saved model.
"""
