"""Pictures. This package is imported when a result's `plot` is first called."""

from .._optional import require

require("matplotlib")
