"""Where nodes stand in a picture: by the forces of their edges, or on a map of the world."""
