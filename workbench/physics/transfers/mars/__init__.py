"""From Earth to Mars on solar-electric propulsion, after Mani, Cervone and Topputo (2019)."""
