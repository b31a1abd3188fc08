"""The pictures that several kinds of report share."""
