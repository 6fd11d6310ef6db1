"""What every layer needs: checked settings, random streams, files, linear algebra, versions."""
