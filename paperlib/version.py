"""The version of the library and of the book."""

__version__ = "2.0.0"
