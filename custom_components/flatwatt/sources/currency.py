"""Whether a price's unit is in Home Assistant's currency. The service converts no currency."""

_CROWNS = "DKK ISK NOK SEK CZK"
# A plain cent says nothing about its currency.
CURRENCIES_OF = {
    **dict.fromkeys(("€", "c€", "€ct", "euro"), "EUR"),
    **dict.fromkeys(("£", "p"), "GBP"),
    **dict.fromkeys(("kr", "øre", "öre", "ore"), _CROWNS),
    **dict.fromkeys(("zł", "gr"), "PLN"),
    **dict.fromkeys(("fr", "rp"), "CHF"),
    "$": "ARS AUD BRL CAD CLP COP HKD MXN NZD SGD TWD USD",
    "¥": "CNY JPY",
    "kč": "CZK",
    "ft": "HUF",
    "lei": "MDL RON",
}


def is_in_currency(unit: str, currency: str) -> bool:
    money = unit.partition("/")[0].strip(" .")
    if money.lower() in CURRENCIES_OF:
        return currency in CURRENCIES_OF[money.lower()].split()
    is_code = len(money) == 3 and money[:2].isupper()
    return not is_code or money.upper() == currency
