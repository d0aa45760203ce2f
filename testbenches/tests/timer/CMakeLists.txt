# The timer, its dead-time logic and their modules.
