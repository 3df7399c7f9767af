"""Counterbalanced orders for what a team meets one after another."""


def balanced_orders(count: int) -> list[tuple[int, ...]]:
    """A Williams design: each condition comes equally often in each place, and after each other.

    It takes `count` orders if that is even, and twice as many if it is odd.
    """
    first = [(place + 1) // 2 if place % 2 else -(place // 2) for place in range(count)]
    orders = [tuple((condition + shift) % count for condition in first) for shift in range(count)]
    if count % 2 and count > 1:
        orders += [order[::-1] for order in orders]
    return orders
