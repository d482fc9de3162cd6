"""Recompute the tables and plots of Li et al. with the package's own trees."""
