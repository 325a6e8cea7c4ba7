"""Words that mark a row or a column as no part of the data, in tables of every kind."""

import re

TOTALS = re.compile(r"(?i)(grand )?(totals?|sum|summe):?")
REMARKS = re.compile(r"(?i)notes?|remarks?|comments?")
LEVELS = re.compile(  # heads a column of types or groups
    r"(?i)(\w*[\W_])?(type|kind|class|category|group|role|module|community|cluster|network|party|sex|gender)s?"
)
