"""Adapters for the libraries that fit factor models, each named after its library."""

import os

# Release 0.2.0 had `hosts.analyzer`, which its pickles of a Rotator name.
__path__.append(os.path.join(os.path.dirname(__path__[0]), "_released", "hosts"))
