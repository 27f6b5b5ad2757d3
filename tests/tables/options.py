"""Values to try for each option of the reader."""

CHOICES = {
    "column": ["load", "2", "import", "offtake", "2,3", "export", "kWh"],
    "pv_column": ["none", "pv", "produced", "3"],
    "export_column": ["none", "export", "2", "3"],
    "price_column": ["none", "price", "3"],
    "existing_battery": ["keep", "remove"],
    "battery_positive": ["charging", "discharging"],
    "column_unit": ["W", "kWh", "MWh"],
    "price_unit": ["ct/kWh", "MWh"],
    "counter": ["yes", "no"],
    "gaps": ["zero", "hold", "interpolate"],
    "resample": ["none", "15min", "1s", "24h"],
    "stamps": ["start", "end"],
    "timezone": ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "UTC-3"],
    "date_order": ["dmy", "mdy", "ymd"],
    "decimal": ["point", "comma"],
    "sheet": ["1", "2", "Data"],
    "encoding": ["utf-16", "cp1251", "shift_jis"],
}
