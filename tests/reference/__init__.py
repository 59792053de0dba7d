"""The definitions by brute force, on a matrix given as lists. Nothing here uses netsway."""
