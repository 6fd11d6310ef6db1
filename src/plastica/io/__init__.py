"""Reading users' files as they were really saved, or refusing them with the cause and the fix.

``reading`` is the way in. A file passes through these steps:

1. ``sources`` unpacks it, and its format's module gives cells (``cells``) or whole ``sequences``.
2. ``columns`` gives cells their numbers, and ``labels`` their classes.
3. ``totals`` drops a row that sums up the others.
4. ``times`` finds the time and puts the rows in order. ``wide`` and ``long`` find several series.
5. ``table`` offers the columns to a task, once ``sentinels`` has checked them for marks of a gap.
6. ``selection`` picks the inputs and the targets, and ``panel`` gathers them for a forecast.

``model_file`` is the format of a saved model.
"""
