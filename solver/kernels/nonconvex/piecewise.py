"""Piecewise quadratic functions, and what the dynamic program does with them."""

from __future__ import annotations

from solver.kernels import native


class Piecewise:
    """`pieces[:count]`, left to right. There may be gaps, and pieces of no width. Where pieces
    meet with a jump, the lower value holds.

    Values within `tolerance` are equal, and so are positions within `near`. A piece that continues
    its neighbour is merged into it. Without that, rounding multiplies the pieces.
    """

    def __init__(self) -> None:
        self.pieces = native.NO_QUADRATICS
        self.count = self.size = 0
        self.tolerance = self.near = 0.0

    def __dealloc__(self) -> None:
        native.release(self.pieces)

    def clear(self, tolerance: float, near: float) -> None:
        self.count, self.tolerance, self.near = 0, tolerance, near

    def exchange(self, other: Piecewise) -> None:
        self.pieces, other.pieces = other.pieces, self.pieces
        self.count, other.count = other.count, self.count
        self.size, other.size = other.size, self.size

    def push(self, piece: native.Quadratic) -> int:
        """Add a piece as it is."""
        if self.count == self.size:
            self.pieces = native.resize_quadratics(self.pieces, 2 * self.size + 64)
            self.size = 2 * self.size + 64
        self.pieces[self.count] = piece
        self.count += 1
        return 0

    def append(self, piece: native.Quadratic) -> int:
        """Add a piece, or merge it with the last. A point stays only below its neighbours."""
        while self.count > 0:
            last = self.pieces[self.count - 1]
            if piece.left - last.right > self.near:
                break
            rise = piece.value - native.value_at(last, piece.left)
            if rise >= -self.tolerance and (
                piece.right - piece.left <= self.near or _difference(last, piece) <= self.tolerance
            ):
                self.pieces[self.count - 1] = native.quadratic(
                    last.left, piece.right, last.value, last.slope, last.curve
                )
                return 0
            if self.count == 1 and _difference(piece, last) <= self.tolerance:
                self.pieces[0] = part(piece, last.left, piece.right)
                return 0
            if rise > self.tolerance or last.right - last.left > self.near:
                break
            self.count -= 1
        return self.push(piece)

    def append_shifted(self, source: Piecewise, run: native.Span, by: native.Quadratic) -> int:
        """The convolution with a single point."""
        for index in range(run.head, run.tail):
            f = source.pieces[index]
            left, right = f.left + by.left, f.right + by.left
            self.push(native.quadratic(left, right, f.value + by.value, f.slope, f.curve))
        return 0

    def append_convolution(
        self, first: Piecewise, run: native.Span, second: Piecewise, mode: native.Span
    ) -> int:
        """Add e -> min(f(y) + g(e - y)) for a convex run of each function: merge by slope."""
        i, k = run.head, mode.head
        f, g = first.pieces[i], second.pieces[k]
        left, value = f.left + g.left, f.value + g.value
        f_width, f_slope, g_width, g_slope = f.right - f.left, f.slope, g.right - g.left, g.slope
        while i < run.tail or k < mode.tail:
            slope = min(f_slope, g_slope)
            f_end, g_end = f_slope + 2.0 * f.curve * f_width, g_slope + 2.0 * g.curve * g_width
            f_moves, g_moves = f_slope == slope, g_slope == slope
            # The slope rises until a piece runs out, or a waiting piece joins in.
            end = min(f_end if f_moves else f_slope, g_end if g_moves else g_slope)
            f_part = _width_up_to(end, f_slope, f_end, f_width) if f_moves else 0.0
            g_part = _width_up_to(end, g_slope, g_end, g_width) if g_moves else 0.0
            width = f_part + g_part
            curve = 0.5 * (end - slope) / width if width > 1e-200 else 0.0
            self.append(native.quadratic(left, left + width, value, slope, curve))
            left += width
            value += 0.5 * (slope + end) * width
            f_width, f_slope = max(f_width - f_part, 0.0), max(f_slope, end)
            g_width, g_slope = max(g_width - g_part, 0.0), max(g_slope, end)
            if f_moves and f_end <= end:
                i += 1
                f = first.pieces[min(i, run.tail - 1)]
                f_width, f_slope = f.right - f.left, f.slope if i < run.tail else native.INF
            if g_moves and g_end <= end:
                k += 1
                g = second.pieces[min(k, mode.tail - 1)]
                g_width, g_slope = g.right - g.left, g.slope if k < mode.tail else native.INF
        return 0

    def append_lower(self, first: Piecewise, second: Piecewise) -> int:
        """Add the lower envelope, from where `first` begins to where the longer one ends."""
        i = k = 0
        left = first.pieces[0].left
        while k < second.count and second.pieces[k].right < left - self.near:
            k += 1
        while i < first.count or k < second.count:
            f, g = first.pieces[min(i, first.count - 1)], second.pieces[min(k, second.count - 1)]
            f_left = max(f.left, left) if i < first.count else native.INF
            g_left = max(g.left, left) if k < second.count else native.INF
            if i == first.count and g_left - left <= self.near:
                g_left = left  # The two meet, but for rounding.
            left = min(f_left, g_left)
            # As far as a piece runs out, or a waiting one joins in.
            right = min(
                f.right if f_left == left else f_left, g.right if g_left == left else g_left
            )
            right = max(left, right)
            if f_left == g_left:
                self._append_lower_of(part(f, left, right), part(g, left, right))
            else:
                self.append(part(f if f_left == left else g, left, right))
            i += f_left == left and f.right <= right
            k += g_left == left and g.right <= right
            left = right
        return 0

    def lower_end(self, later: Piecewise, scratch: Piecewise) -> int:
        """Take the lower envelope with a function that, once it is lower, stays lower.

        Only the pieces that it beats are visited, so a whole envelope takes linear time.
        """
        k = later.count - 1
        while self.count > 1 and self.pieces[self.count - 1].left >= later.pieces[0].left:
            last = self.pieces[self.count - 1]
            while later.pieces[k].left > last.left:
                k -= 1
            if native.value_at(later.pieces[k], last.left) > last.value:
                break
            self.count -= 1
        self.count -= 1
        scratch.clear(self.tolerance, self.near)
        scratch.push(self.pieces[self.count])
        return self.append_lower(scratch, later)

    def append_window(self, source: Piecewise, low: float, high: float, slack: float) -> int:
        """Add `source` from `low` to `high`, or else its nearest point. What is outside by no more
        than `slack` counts as being on the edge."""
        nearest = source.nearest(low, high)
        if not low - slack <= nearest <= high + slack:
            low = high = nearest
        for index in range(source.count):
            piece = source.pieces[index]
            if piece.left > high + slack:
                break
            if piece.right >= low - slack:
                left = native.clip(piece.left, low, high)
                self.append(part(piece, left, native.clip(piece.right, low, high)))
        return 0

    def nearest(self, low: float, high: float) -> float:
        """A position from `low` to `high`, or else the nearest. Of two as near, the higher."""
        below = -native.INF
        for index in range(self.count):
            piece = self.pieces[index]
            if piece.right >= low:
                above = max(piece.left, low)
                return above if above - high <= low - below else below
            below = piece.right
        return below

    def _append_lower_of(self, f: native.Quadratic, g: native.Quadratic) -> int:
        """Add the lower envelope of two pieces on the same range."""
        c, b, a = f.value - g.value, f.slope - g.slope, f.curve - g.curve
        width = f.right - f.left
        one = other = width
        discriminant = b * b - 4.0 * a * c
        if discriminant > 0.0:  # This form of the roots loses no digits.
            q = -0.5 * (b + native.sqrt(discriminant) * (1.0 if b >= 0.0 else -1.0))
            one = native.clip(c / q, 0.0, width)
            other = native.clip(q / a, 0.0, width) if a != 0.0 else width
        start = 0.0
        for cut in range(3):
            end = min(one, other) if cut == 0 else max(one, other) if cut == 1 else width
            if end > start or width == 0.0:
                mean = c + b * (start + end) / 2.0 + a * (start * (start + end) + end * end) / 3.0
                right = f.right if end == width else min(f.left + end, f.right)
                self.append(part(g if mean > 0.0 else f, min(f.left + start, right), right))
                start = end
        return 0


def part(piece: native.Quadratic, left: float, right: float) -> native.Quadratic:
    """The same polynomial on another range."""
    value, slope = native.value_at(piece, left), native.slope_at(piece, left)
    return native.quadratic(left, right, value, slope, piece.curve)


def _difference(extended: native.Quadratic, piece: native.Quadratic) -> float:
    """A bound on how far the first polynomial strays from the piece."""
    width = piece.right - piece.left
    value = native.fabs(native.value_at(extended, piece.left) - piece.value)
    slope = native.fabs(native.slope_at(extended, piece.left) - piece.slope)
    return value + width * (slope + width * native.fabs(extended.curve - piece.curve))


def _width_up_to(slope: float, first_slope: float, last_slope: float, width: float) -> float:
    """How much of a piece is no steeper than `slope`."""
    if last_slope <= slope:
        return width
    return width * (slope - first_slope) / (last_slope - first_slope)
