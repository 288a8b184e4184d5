"""Pictures of graphs and plain arrays. Imported when a result's `plot` is first called."""

from .._support.optional import require

require("matplotlib")
