// Where intervals lie on the axis, and what they are called.
// Positions count elapsed time. Names follow the stamps as written, never the browser's zone.

import { roundUp, short } from "../numbers.js";

const HOUR = 3_600_000;
export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const MONTH_HOURS = 730;

const clock = (stamp) => stamp.slice(11, 16);
const month = (stamp) => MONTHS[stamp.slice(5, 7) - 1];
const year = (stamp) => stamp.slice(0, 4);
const day = (stamp) => `${Number(stamp.slice(8, 10))} ${month(stamp)}`;
const wallTime = (stamp) => Date.parse(`${stamp.slice(0, 19)}Z`);
const secondBefore = (stamp) => new Date(wallTime(stamp) - 1000).toISOString();

// Ticks fall where `period` changes from one stamp to the next.
const STEPS = [
  ...[1 / 60, 1 / 12, 0.25, 1, 2, 3, 6, 12, 24, 48, 96, 168, 336].map((hours) => ({
    hours,
    period: (stamp) => Math.floor(wallTime(stamp) / Math.round(hours * HOUR)),
    label: (stamp) => (hours >= 24 || clock(stamp) === "00:00" ? day(stamp) : clock(stamp)),
  })),
  ...[1, 2, 3, 6, 12, 60, 600].map((months) => ({
    hours: months * MONTH_HOURS,
    period: (stamp) => Math.floor((year(stamp) * 12 + (stamp.slice(5, 7) - 1)) / months),
    label: (stamp) => (month(stamp) === "Jan" ? year(stamp) : month(stamp)),
  })),
];

/** Interval i runs from `edges[i]` to `edges[i + 1]`. `stamps` may be missing. */
export function timelineOf(stamps, dt, count) {
  return stamps ? stamped(stamps, dt) : numbered(count);
}

/** The last of `first` to `last` for which `holds` is true, given that it is true up to there. */
export function lastWhere(first, last, holds) {
  while (first < last) {
    const middle = Math.ceil((first + last) / 2);
    if (holds(middle)) first = middle;
    else last = middle - 1;
  }
  return first;
}

function numbered(count) {
  return {
    count,
    edges: Array.from({ length: count + 1 }, (_, index) => index),
    name: (index) => `Interval ${short(index)}`,
    ticks({ first, last }, most) {
      const step = roundUp(Math.max(1, (last - first + 1) / most));
      const ticks = [];
      for (let index = Math.ceil(first / step) * step; index <= last; index += step) {
        ticks.push({ index, label: short(index) });
      }
      return ticks;
    },
  };
}

function stamped(stamps, dt) {
  // A table's stamps may lack an offset, and then only `dt` knows of a clock change.
  let hours = 0;
  const edges = [0, ...stamps.map((_, index) => (hours += dt[index] ?? dt))];
  return {
    count: stamps.length,
    edges,
    name(index) {
      const stamp = stamps[index];
      const time = stamp.slice(17, 19) === "00" ? clock(stamp) : stamp.slice(11, 19);
      const offset = stamp.match(/[+-]\d\d:\d\d$/)?.[0] ?? "";
      return `${day(stamp)} ${year(stamp)}, ${time} ${offset}`.trim();
    },
    ticks({ first, last }, most) {
      const least = (edges[last + 1] - edges[first]) / most;
      const { period, label } = STEPS.find(({ hours }) => hours >= least) ?? STEPS.at(-1);
      const ticks = [];
      let index = first;
      while (index <= last) {
        const current = period(stamps[index]);
        const previous = period(stamps[index - 1] ?? secondBefore(stamps[0]));
        if (previous !== current) ticks.push({ index, label: label(stamps[index]) });
        index = lastWhere(index, last, (other) => period(stamps[other]) <= current) + 1;
      }
      return ticks;
    },
  };
}
