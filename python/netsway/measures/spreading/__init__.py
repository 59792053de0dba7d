"""The influence spreading model of Kuikka (2018); see docs/spreading.md."""
