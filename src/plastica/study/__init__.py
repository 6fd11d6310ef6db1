"""A study: its arms, references, searches, statistics and record. It knows no Hydra or MLflow.

``study.Study`` is the value that a run carries out. Each of its ``arm.Arm`` values becomes a
``job.Job`` in whichever process does a piece of its ``work``.
"""
