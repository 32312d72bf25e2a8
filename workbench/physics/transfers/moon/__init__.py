"""Low-energy transfers from a circular Earth orbit to a circular lunar orbit (Wijnen et al. 2017, section 3)."""
