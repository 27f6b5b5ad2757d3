"""A fleet's or a whole home's request as a document, with fields and a price file beside it."""

from flatwatt.limits import Limits
from flatwatt.requests.documents.document import Document
from flatwatt.requests.documents.flags import read_beside
from flatwatt.requests.documents.reading import read_document
from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.requests.fleet import FLEET_FIELDS, FleetRequest, read_fleet_request
from flatwatt.requests.json_text import read_object
from solver.errors import invalid
from solver.fields import by_field_name


def is_fleet(document: Document, limits: Limits) -> bool:
    fields = {} if document.is_table else read_object(document.file.data, limits.max_body_bytes)
    return "batteries" in fields or "appliances" in fields


def read_fleet_document(document: Document, limits: Limits) -> tuple[FleetRequest, list[str]]:
    """The request, and what was assumed about its prices."""
    given = dict(by_field_name(read_object(document.file.data, limits.max_body_bytes)))
    if not (document.beside or document.prices):
        return read_fleet_request(given, limits), []
    for name in document.beside.keys() & SCHEDULE_FIELDS.keys() - FLEET_FIELDS.keys():
        raise invalid(name, "is not for a whole fleet; a device's own fields go in the request")
    beside = read_beside(document.beside, FLEET_FIELDS)
    if beside.tariff.get("price_dates") == "overlap":
        raise invalid("price_dates", 'cannot be "overlap" for a fleet, whose devices are not cut')
    site = read_document(document, limits, FLEET_FIELDS)
    given |= beside.fields | {
        name: beside.options[name] for name in {"timezone"} & {*beside.options}
    }
    given |= {name: site.fields[name] for name in {"buy_price", "sell_price"} & {*site.fields}}
    request = read_fleet_request(given, limits)
    more = [warning for warning in site.warnings if warning not in request.warnings]
    return request._replace(warnings=request.warnings + more), site.assumptions
