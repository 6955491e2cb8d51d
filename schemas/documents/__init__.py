"""The API's answers, as types. Results are built from them, and so is the OpenAPI document.

There each is named without its `Document`. A field with a default is not always there: it
may not apply, or a run may have been stored before the field existed.
"""
