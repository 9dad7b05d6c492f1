"""Existing rights, wheels and metered subsystems, as the market runs see them."""
