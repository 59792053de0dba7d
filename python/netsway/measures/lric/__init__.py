"""The measures of Aleskerov, Meshcheryakova and Shvydun (2016); see docs/lric.md."""
