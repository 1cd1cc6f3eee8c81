"""From folders to what one study shows: find, pool, fit imported results in, and select."""
