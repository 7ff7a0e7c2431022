"""What the menus do, one module to a menu. Each declares its actions."""
