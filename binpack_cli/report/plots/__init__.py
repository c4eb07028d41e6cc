"""Figures, by matplotlib, which only the modules in here import. Nothing depends on colour alone."""
