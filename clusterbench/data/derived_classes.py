"""The classes of the D sets, whose files have none. They are so far apart that none is in doubt."""

import numpy as np

from clusterbench.common.arrays import Floats, Ints

_MARGIN = 2  # each row is so many times nearer to its own mean than to any other


def equal_clusters(points: Floats, k: int) -> Ints | None:
    """k clusters of one size, and -1 for one stray row. None unless the points plainly are that."""
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    is_member = np.ones(len(points), np.bool_)
    is_member[KDTree(points).query(points, k=2)[0][:, 1].argmax()] = False
    members, farthest = points[is_member], [0]
    while len(farthest) < k:
        farthest.append(int(cdist(members, members[farthest]).min(axis=1).argmax()))
    labels = cdist(members, members[farthest]).argmin(axis=1)
    if len(set(np.bincount(labels, minlength=k))) > 1:
        return None
    lengths = cdist(members, [members[labels == each].mean(axis=0) for each in range(k)])
    own = lengths[np.arange(len(labels)), labels]
    if not (_MARGIN * own < np.sort(lengths)[:, 1]).all():
        return None
    classes = np.full(len(points), -1)
    classes[is_member] = labels
    return classes
