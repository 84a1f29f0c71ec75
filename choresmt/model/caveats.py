"""What a proof about a user's function does not cover, or covers in a way that needs saying."""

CAVEATS = {
    "floats": "The function computes with floats. This is about exact arithmetic, with each float read as its shortest "
    "decimal; rounding may make a real run differ.",
    "integers": "The function computes with NumPy's integers. This is about exact arithmetic; in a real run they "
    "overflow if they meet a numerator or a denominator of about 18 digits.",
    "chance": "The function draws random numbers. This covers every outcome of its draws.",
}
