def labels(points, k):
    return points[:, 2].argsort().argsort() * k // len(points)


def centers(points, k):
    return points[:: len(points) // k][:k]
