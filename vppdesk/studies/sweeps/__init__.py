"""One case solved over a range of one or two inputs."""
