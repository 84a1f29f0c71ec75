"""The language of notions: formulas as small trees, and how they are written, stored and printed."""
