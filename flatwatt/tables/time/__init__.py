"""Stage 3: each row gets its instant."""
