"""Result tables on disk, and their stored versions."""
