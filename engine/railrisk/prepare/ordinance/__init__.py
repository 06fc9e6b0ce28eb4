"""Which lines and yards are under the Major Accidents Ordinance."""
