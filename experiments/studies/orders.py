"""Counterbalanced orders for the treatments that a team plays one after another."""


def balanced_orders(count: int) -> list[tuple[int, ...]]:
    """Return the orders of a Williams design for `count` conditions.

    Each condition comes equally often in each position, and after each other condition.

    It takes `count` orders if that is even, and twice as many if it is odd.
    """
    first = [(position + 1) // 2 if position % 2 else -(position // 2) for position in range(count)]
    orders = [tuple((condition + shift) % count for condition in first) for shift in range(count)]
    if count % 2 and count > 1:
        orders += [order[::-1] for order in orders]
    return orders
