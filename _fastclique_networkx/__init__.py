"""What NetworkX shows of our back end.

Every `import networkx` runs this, so it lies outside `fastclique` and imports nothing.
"""


def backend_info() -> dict[str, object]:
    return {
        "backend_name": "fastclique",
        "project": "fastclique",
        "package": "fastclique",
        "short_summary": "Exact maximum-weight cliques, in compiled code.",
        "functions": {
            "max_weight_clique": {
                "additional_docs": "Sums of weights must fit 64 bits.",
                "additional_parameters": {"workers : int, optional (default=1)": "Threads."},
            }
        },
    }
