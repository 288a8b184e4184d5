"""Numbers as tables, titles and messages show them."""


def short_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:z.3f}"


def count_communities(count: int) -> str:
    return "1 community" if count == 1 else f"{count:,} communities"
