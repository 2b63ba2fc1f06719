"""What surrounds the pages: menus, toolbar, page list, banners, problems and status line."""
