"""Tables that a production line keeps beside its skills: stations, certificates, restrictions and a board."""
