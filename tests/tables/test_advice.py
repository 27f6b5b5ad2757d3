"""Advice that would not give a whole, plausible series is not offered."""

from itertools import accumulate

import numpy as np
import pytest

from tests.tables import brands
from tests.tables.downloads import BUY, NET, PV, SELL, SHARES, USE, at, table
from tests.tables.portals import BATTERIES, GAS, GRID, LATE, only
from tests.tables.reading import load, read, refused, said, stamped, warned


def offered(notice):
    return [choice["options"] for choice in getattr(notice, "choices", [])]


def test_half_a_series_is_not_advised_to_be_filled_and_filling_it_warns():
    text = stamped("Import (kWh)", *["1", "2", "", ""] * 20, 1)
    fault = refused(text)
    assert (offered(fault), "49%" in fault.message, "gaps=" in fault.message) == ([], True, False)
    assert warned(read(text, gaps="zero")) == ["many_gaps"]


def test_a_few_gaps_may_be_filled_in_three_ways():
    text = stamped("Import (kWh)", 1, "", 3)
    middles = [read(text, **options).series["load"][1] for options in offered(refused(text))]
    assert middles == [2, 1, 0]


def test_editing_a_choice_does_not_change_later_ones():
    text = stamped("Import (kWh)", 1, "", 3)
    offered(refused(text))[0].clear()
    assert offered(refused(text))[0] == {"gaps": "interpolate"}


def test_a_column_that_covers_a_part_of_the_time_is_not_offered():
    text = table("time,Flat (kWh),Shed (kWh)", at(), USE, only(GAS, LATE))
    assert offered(refused(text)) == [{"column": "Flat (kWh)"}, {"column": "Flat (kWh),Shed (kWh)"}]


def test_each_home_is_offered_with_its_own_pv():
    text = table("time,load_1,pv_1,load_2,pv_2", at(), USE, PV, GAS, np.roll(PV, 24))
    pairs = [{"column": f"load_{n}", "pv_column": f"pv_{n}"} for n in (1, 2)]
    assert all(options in offered(refused(text)) for options in pairs)
    warnings = read(text, column="load_2", column_unit="kW").warnings
    assert [{"pv_column": "pv_2"}] in map(offered, warnings)


def test_pv_is_not_advised_to_be_taken_from_a_load_that_is_net_of_it():
    found = read(table("time,Load (kW),Solar (kW)", at(), NET, PV), column="Load")
    assert [options for warning in found.warnings for options in offered(warning)] == []


def test_export_is_not_taken_from_a_load_that_goes_on_during_it():
    assert load(table("time,Load (kW),Export (kW)", at(), USE, SELL)) == USE.tolist()


def test_a_unit_that_no_home_has_is_not_offered():
    (warning,) = read(stamped("Verbrauch", 300, 500, minutes=15)).warnings
    assert offered(warning) == [{"column_unit": "Wh"}, {"column_unit": "W"}]


def test_a_choice_settles_the_next_question_too():
    text = stamped("Flat (kW),Shed (kW)", "1,4", ",5", "3,7")
    choices = offered(refused(text))
    assert {"column": "Flat (kW)", "gaps": "interpolate"} in choices
    assert all(len(read(text, **options).series["load"]) == 3 for options in choices)


def test_what_no_choice_gets_past_is_named():
    fault = refused("Flat,Shed\n1,4\n2,6\n")
    assert (fault.field, offered(fault), "dt=" in fault.message) == ("column", [], True)


@pytest.mark.parametrize("name", ["a meter and a battery", "seven paths", "every flow, in English"])
def test_a_battery_may_be_kept(name):
    content = BATTERIES[name].content
    assert "existing_battery=keep" in said(read(content)) or "Consumption" in content
    series = read(content, existing_battery="keep").series
    assert series["load"] - series.get("pv", 0) == pytest.approx(GRID, abs=1e-3)


@pytest.mark.parametrize("heading", ["Battery discharge (kWh)", "Battery (%)"])
def test_a_battery_that_cannot_be_removed_is_a_warning(heading):
    found = read(table(f"time,Import (kWh),Export (kWh),{heading}", at(), BUY, SELL, USE))
    assert (found.series["load"], warned(found)) == (pytest.approx(NET), ["existing_battery"])


def following(wishes, capacity):
    """The charging power of a battery that starts empty."""
    levels = accumulate(wishes, lambda level, wish: np.clip(level + wish, 0, capacity), initial=0)
    return np.diff(list(levels))


@pytest.mark.parametrize("positive", ["charging", "discharging"])
@pytest.mark.parametrize("sun", [0, 0.15, 0.5, 3])
@pytest.mark.parametrize("capacity", [0.5, 8])
@pytest.mark.parametrize("charges_at_night", [False, True])
def test_a_battery_is_never_reversed_in_silence(positive, sun, capacity, charges_at_night):
    net = USE - sun * PV
    charge = following(np.where(charges_at_night & (np.arange(48) % 24 == 2), 4, -net), capacity)
    column = charge if positive == "charging" else -charge
    content = table("time,Grid (kW),Battery (kW)", at(), net + charge, column)
    found, right = read(content), pytest.approx(net, abs=2e-3)
    if found.series["load"] != right:
        assert [offered(doubt) for doubt in found.warnings] == [[{"battery_positive": positive}]]
    told = read(content, battery_positive=positive)
    assert (told.series["load"], warned(told)) == (right, [])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("hour", [2, 12])
def test_a_small_battery_is_taken_to_serve_the_evening(sign, hour):
    hours = np.arange(48) % 24
    charge = 0.05 * (hours == hour) - 0.05 * (hours == 19)
    found = read(table("time,Grid (kW),Battery (kW)", at(), USE + charge, sign * charge))
    assert (found.series["load"], warned(found)) == (pytest.approx(USE), ["battery_sign"])


def test_gas_alone_is_no_load():
    assert "electricity" in refused(stamped("Type,Usage (kWh)", "Gas,1", "Gas,2")).message
    assert warned(read("Gasverbrauch\n" + stamped("Wert (kWh)", 1, 2))) == ["not_a_load"]


def test_a_title_that_says_pv_is_a_warning():
    text = "PV inverter\n" + stamped("Energy (kWh)", 12, 20, minutes=1440)
    assert offered(read(text).warnings[0]) == [{"pv_column": "Energy (kWh)"}]


def test_a_price_s_unit_may_stand_in_the_title():
    text = "Use and price (prices in ct/kWh)\n" + stamped("Use (kWh),Price", "1,8", "2,9")
    found = read(text, price_column="Price")
    assert (found.series["buy_price"].tolist(), found.warnings) == ([0.08, 0.09], ())


@pytest.mark.parametrize(
    ("above", "below", "start", "first"),
    [
        ("", "", "00:15", "00:00"),
        ("", "", "06:15", "06:15"),
        ("Der Zeitstempel markiert das Ende der Viertelstunde\n", "", "06:15", "06:00"),
        ("", "Times are at the end of each interval\n", "06:15", "06:00"),
        ("End of the period: 2024-01-16\n", "", "06:15", "06:15"),
        ("Each period has a start and an end\n", "", "06:15", "06:15"),
    ],
)
def test_stamps_at_the_end(above, below, start, first):
    text = stamped("Usage (kWh)", *[1, 2] * 15, minutes=15, start=f"2024-01-15 {start}")
    assert f"{read(above + text + below).start:%H:%M}" == first


def test_each_phase_is_its_import_less_its_export():
    header = ",".join(f"{way} L{n} (kWh)" for way in ("Import", "Export") for n in (3, 1, 2))
    found = read(table(f"time,{header}", at(), *(SHARES * BUY), *(SHARES * SELL)))
    assert found.phases == pytest.approx(SHARES[[1, 2, 0]] * NET, abs=1e-3)


def test_phases_beside_their_total_and_pv():
    text = table(
        "time,Load (kW),Load L1 (kW),Load L2 (kW),Load L3 (kW),PV (kW)",
        at(),
        USE,
        *(SHARES * USE),
        PV,
    )
    assert read(text).phases is None
    found = read(text, by_phase=True)
    assert found.phases == pytest.approx(SHARES * USE, abs=1e-3)
    assert found.series["pv"] == pytest.approx(PV)


def test_phases_by_name_and_with_a_gap():
    text = stamped("red,white,blue", "1,2,3", "9,,9", "3,4,5")
    options = {"column": "blue,red,white", "gaps": "interpolate"}
    found = read(text, by_phase=True, **options)
    assert np.array_equal(found.phases, [[3, 4, 5], [1, 2, 3], [2, 3, 4]])
    assert load(text, **options) == [6, 9, 12]
    assert "L1, L2 and L3" in refused(stamped("load", 1, 2), by_phase=True).message


SYDNEY_IN_UTC = brands.at("%Y-%m-%dT%H:%MZ", shift=-40)


def test_a_meter_in_utc_is_not_advised_to_be_swapped():
    found = read(table("time,Import (kW),Export (kW)", SYDNEY_IN_UTC, brands.BUY, brands.SELL))
    assert (found.series["load"], warned(found)) == (pytest.approx(brands.NET), [])


def test_signs_in_utc_are_told_by_the_home_s_clock():
    text = table("time,Grid (kW),Battery (kW)", SYDNEY_IN_UTC, brands.GRID, brands.BATTERY)
    assert "timezone=" in read(text).warnings[0].message
    found = read(text, timezone="Australia/Sydney")
    assert (found.series["load"], warned(found)) == (pytest.approx(brands.NET), [])


def test_a_meter_whose_columns_disagree_is_a_warning():
    text = table("time,Import (kW),Export (kW),Grid (kW)", at(), BUY, SELL, GRID)
    assert warned(read(text)) == ["imbalance"]


@pytest.mark.parametrize("name", ["Sungrow", "sonnen", "Fronius, in English", "Fox ESS"])
def test_pv_that_is_named_counts_once(name):
    content = brands.BRANDS[name].content
    pv = next(h for h in content.split("\n")[0].split(",") if h.lower()[:2] in ("pv", "pr"))
    series = read(content, pv_column=pv).series
    assert series["pv"] == pytest.approx(brands.PV, abs=1e-3)
    assert series["load"] == pytest.approx(brands.USE, abs=2e-3)


def test_a_steady_factory_is_not_silently_taken_for_a_counter():
    text = table("time,Grid (kWh)", at(), 400 + 5 * USE)
    assert refused(text).field == "counter"
    assert load(text, counter="no") == (400 + 5 * USE).tolist()
