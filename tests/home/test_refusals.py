import pytest

from solver import Infeasible, InvalidInput, schedule_fleet

SITE = {"load": [1, 1, 1], "dt": 1, "buy_price": 0.3}
BATTERY = {"capacity": 4, "power_min": -2, "power_max": 2, "soc_start": 2}
CAR = {"id": "car", "capacity": 40, "power_min": 0, "power_max": 11, "soc_start": 0, "soc_end": 30}
FREE = {"soc_end": None, "soc_end_value": 0}


@pytest.mark.parametrize(
    ("site", "car", "words", "reachable"),
    [
        ({"import_limit": 8}, {}, "but import_limit leaves room for 23", (0, 23)),
        ({}, {"power_max": 5}, "but its power_max leaves room for 15", (0, 15)),
        ({"pv": 4}, {"grid_charging": False}, "but grid_charging leaves room for 11", (0, 11)),
        ({}, {"min_charge_power": 11}, "but min_charge_power leaves", None),
        ({}, {"taper_from": 0, "taper_power": 0}, "but taper_from leaves room for 20.7", None),
    ],
)
def test_a_conflict_names_the_device_and_the_limit(site, car, words, reachable):
    with pytest.raises(Infeasible, match=words) as caught:
        schedule_fleet(**SITE, **site, batteries=[BATTERY | FREE, CAR | car])
    error = caught.value
    assert (error.battery, error.constraint, error.index) == (1, "soc_end", 2)
    assert '"car"' in str(error)
    assert reachable is None or error.reachable == pytest.approx(reachable)


def test_a_grid_limit_that_no_device_can_keep_blames_none():
    words = "import_limit is 1 kW, but the import cannot be brought below 3 kW in interval 1"
    with pytest.raises(Infeasible, match=words) as caught:
        schedule_fleet(
            **SITE,
            import_limit=1,
            batteries=[BATTERY],
            appliances=[{"profile": [4], "earliest": 1, "latest": 1}],
        )
    assert caught.value.battery is None


@pytest.mark.parametrize(
    ("site", "battery", "constraint"),
    [
        ({}, {"power_min": 1}, "power_min"),
        ({}, {"power_max": -1}, "power_max"),
        ({}, {"drain": -5}, "capacity"),
        ({"pv": 5, "curtail": False}, {"inverter_limit": 1}, "inverter_limit"),
    ],
)
def test_the_closest_plan_keeps_to_the_hardware(site, battery, constraint):
    with pytest.raises(Infeasible, match="Even") as caught:
        schedule_fleet(
            **SITE, **site, batteries=[BATTERY, BATTERY | battery], on_infeasible="closest"
        )
    assert (caught.value.battery, caught.value.constraint) == (1, constraint)


def test_a_drain_gives_way_only_once_the_store_is_empty():
    heating = {"capacity": 4, "power_min": 0, "power_max": 1, "soc_start": 3, "drain": 3} | FREE
    plan = schedule_fleet(**SITE, batteries=[BATTERY, heating], on_infeasible="closest")
    missed = [(s.battery, s.constraint, s.index, s.amount) for s in plan.shortfalls]
    assert missed == [(1, "drain", 1, 1), (1, "drain", 2, 2)]
    assert "drain of battery 1 is missed by 1 kW in interval 1, and 1 more" in plan.summary


@pytest.mark.parametrize(("wished", "reached"), [(1, 0), (3, 4), (2, 4)])
def test_an_end_between_two_steps_gets_the_nearer_or_else_the_higher(wished, reached):
    pump = CAR | {"power_max": 4, "min_charge_power": 4, "soc_end": wished}
    plan = schedule_fleet(**SITE, batteries=[BATTERY, pump], on_infeasible="closest")
    assert plan.batteries[1].soc[-1] == reached


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"batteries": []}, "at least one battery"),
        ({"buy_price": None, "pv": 1}, "pv needs buy_price"),
        ({"buy_price": None, "batteries": [BATTERY | {"wear_cost": 1}]}, "wear_cost needs buy_p"),
        ({"target": 1}, "target is for flattening"),
        ({"batteries": [BATTERY | {"inverter_limit": 3}] * 2}, r"batteries\[1\].*given twice"),
        ({"batteries": [BATTERY | {"pv": 1}]}, '"pv" is not a field'),
        ({"appliances": {}}, "appliances must be a list"),
        ({"appliances": [7]}, r"appliances\[0\] must be an object"),
        ({"appliances": [{}]}, r"appliances\[0\]: profile is required"),
        ({"appliances": [{"profile": []}]}, "at least one number"),
        ({"appliances": [{"profile": [1], "earlyest": 1}]}, 'did you mean "earliest"'),
        ({"appliances": [{"profile": [1], "latest": 3}]}, "from 0 to 2, but is 3"),
        ({"appliances": [{"profile": [1], "latest": 0.5}]}, "index of an interval"),
        ({"appliances": [{"profile": [1, 1], "earliest": 2}]}, r"takes 2 .* latest \(2\) has 1"),
        ({"appliances": [{"profile": [1], "id": 1}] * 2}, "as is that of appliance 0"),
    ],
)
def test_bad_input_names_its_field(more, words):
    with pytest.raises(InvalidInput, match=words):
        schedule_fleet(**SITE | {"batteries": [BATTERY]} | more)


def test_an_end_between_the_steps_of_a_heat_pump_is_named_without_a_search():
    pump = {"id": "pump", "capacity": 12, "soc_start": 4, "power_min": 0, "power_max": 2}
    pump |= {"min_charge_power": 2, "cop": 3.3, "drain": 1.5}
    site = {"load": [1] * 96, "dt": 0.25, "buy_price": [0.2, 0.3, 0.25] * 32}
    with pytest.raises(Infeasible, match=r'for "pump", soc_end is 4 .* frees the end') as caught:
        schedule_fleet(**site, batteries=[BATTERY, pump])
    assert (caught.value.battery, caught.value.index) == (1, 95)


def test_a_home_s_only_device_is_named_too():
    with pytest.raises(Infeasible, match='for "car", soc_end is 30'):
        schedule_fleet(**SITE, batteries=[CAR | {"power_max": 5}])
