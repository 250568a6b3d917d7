"""From the picture of a page to what its boxes hold. All of it needs `keelmark[scan]`."""
