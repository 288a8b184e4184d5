"""Pictures. This package is imported when a result's `plot` is first called."""

from .._support.optional import require

require("matplotlib")
