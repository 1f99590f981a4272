"""The experiments behind the tables and pictures of docs/. scripts/figures.py runs them."""
