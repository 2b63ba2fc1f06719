"""What surrounds the pages: toolbar, page list, banners, problems and status line."""
