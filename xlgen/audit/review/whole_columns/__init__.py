"""Find a formula that is wrong all the way down its column, where no identity of a life table says what it should be.

`columns` gathers each filled formula with its header, its results and what it reads. Three kinds of evidence count:

- `alignment`: it reads another column one row off.
- `copies`: copies of its table have another formula there.
- `arithmetic`: what it does to its figures cannot be meant.
"""

from xlgen.audit.review.whole_columns.checking import wrong_columns

__all__ = ["wrong_columns"]
