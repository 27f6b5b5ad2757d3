"""Requests as people have them: a JSON file or a table, fields beside it, and a price file."""

from flatwatt.requests.documents.document import Contents, Document, File
from flatwatt.requests.documents.flags import FIELDS_BESIDE, OPTIONS, TARIFF_FIELDS, fields_beside
from flatwatt.requests.documents.reading import read_document, read_schedule_document

__all__ = [
    "FIELDS_BESIDE",
    "OPTIONS",
    "TARIFF_FIELDS",
    "Contents",
    "Document",
    "File",
    "fields_beside",
    "read_document",
    "read_schedule_document",
]
