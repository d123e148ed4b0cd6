"""The `report:` section of a config. The runner checks it too, so nothing here needs pandas."""
