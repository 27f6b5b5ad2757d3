"""Zones come from the pinned package."""

import pickle
import zoneinfo
from datetime import datetime, timedelta

from flatwatt.time.zones import load_zone, zone_named


def test_the_system_s_zones_are_not_used(tmp_path):
    (tmp_path / "Asia").mkdir()
    (tmp_path / "Asia/Almaty").write_bytes(b"outdated")
    zoneinfo.reset_tzpath([tmp_path])
    try:
        load_zone.cache_clear()
        zone = zone_named("asia/almaty")
    finally:
        zoneinfo.reset_tzpath()
    assert zone.utcoffset(datetime(2025, 1, 1)) == timedelta(hours=5)  # It was 6 until 2024.
    assert pickle.loads(pickle.dumps(zone)) is zone


def test_a_path_is_no_zone():
    assert [zone_named(name) for name in ("../zones", "Europe", "")] == [None] * 3
