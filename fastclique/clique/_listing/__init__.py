"""Lists of cliques: all the maximal ones, those of one size, or the heaviest few."""

from fastclique.clique._listing.block import CliqueBlock
from fastclique.clique._listing.finding import count_cliques, find_clique_blocks, find_cliques
from fastclique.clique._listing.ranking import heaviest_cliques

__all__ = ["CliqueBlock", "count_cliques", "find_clique_blocks", "find_cliques", "heaviest_cliques"]
