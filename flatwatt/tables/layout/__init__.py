"""Stage 2: rows become a header and columns, without titles, notes and totals."""
