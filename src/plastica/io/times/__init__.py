"""The time of each row.

``words`` and ``written`` make out one cell of text, and ``dates`` a whole column of it. ``numeric``
reads times that are numbers, and ``parts`` joins columns such as year and month. ``finding``
chooses among a sheet's columns. ``order`` puts the rows in order, and ``timeline`` on even steps.
``calendar_columns`` tells which other columns only repeat the time.
"""
