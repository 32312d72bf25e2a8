"""What a constellation gives to users on the surface: satellites in view, dilution of precision and signal."""
