"""From the YAML files in ``conf/`` to checked objects."""
