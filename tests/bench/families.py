"""Random coupled systems of the third order, with up to five parameters. The seed fixes them."""

import random

COUNT: int = 400
SEED: int = 2006


def right_side(rng: random.Random, own: str, other: str) -> str:
    terms = rng.sample(["u*u_x", "u_x*v", "u*v_x", "v*v_x"], rng.randint(2, 4))
    if rng.random() < 0.5:
        terms.append(f"{other}_3x")
    summands = [f"{rng.choice(['1', '2', '(-1)'])}*{own}_3x"]
    for term in terms:
        factor = rng.choice("abcde") if rng.random() < 0.65 else rng.choice(["1", "2", "(-3)"])
        summands.append(f"{factor}*{term}")
    return " + ".join(summands)


def families() -> list[str]:
    rng = random.Random(SEED)
    return [f"pde u_t = {right_side(rng, 'u', 'v')}, v_t = {right_side(rng, 'v', 'u')}" for _ in range(COUNT)]
