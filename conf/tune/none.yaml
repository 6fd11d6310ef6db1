# No search: the settings are used as given.
{}
