"""The ``priorimax`` command.

Each subcommand is a module with ``add_arguments(parser)`` and ``run(args)``, which returns the
exit status. It imports the numerical stack inside ``run``, so that ``--help`` returns at once.
``args.warnings`` lists the warnings shown so far, and ``args.command_line`` is the command itself.
"""

from .app import main

__all__ = ["main"]
