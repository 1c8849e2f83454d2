"""Amounts and labels in the user's currency."""


def with_currency(currency: str, amount: str) -> str:
    """A sign touches the amount, as in £5, and a code stands apart, as in CHF 5."""
    currency = currency.strip()
    return f"{currency} {amount}" if currency[-1:].isalpha() else currency + amount


def in_currency(currency: str, label: str) -> str:
    return f"{label} ({currency.strip()})" if currency.strip() else label
