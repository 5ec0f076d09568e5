"""Runs a native k-means peer. Takes a task as JSON, and prints a JSON line for each seed."""

import json
import resource
import sys
import time
from typing import Any, Callable

import numpy as np
from sklearn.cluster import Birch, KMeans, MiniBatchKMeans
from threadpoolctl import threadpool_info

Task = dict[str, Any]
Fit = Callable[[np.ndarray, Task, int], np.ndarray]

# A peer that runs away should fail by itself, not take the machine down.
MEMORY_LIMIT = 12 << 30


def fit_kmeans(points: np.ndarray, task: Task, seed: int) -> np.ndarray:
    return KMeans(task["k"], n_init=1, random_state=seed).fit(points).cluster_centers_


def fit_minibatch(points: np.ndarray, task: Task, seed: int) -> np.ndarray:
    model = MiniBatchKMeans(task["k"], n_init=3, random_state=seed)
    return model.fit(points).cluster_centers_


def fit_birch(points: np.ndarray, task: Task, _seed: int) -> np.ndarray:
    # The default threshold of 0.5 makes a subcluster of nearly every point of unscaled data.
    labels = Birch(n_clusters=task["k"], threshold=0.75 * task["radius"]).fit(points).labels_
    return np.array([points[labels == label].mean(axis=0) for label in np.unique(labels)])


def fit_faiss(points: np.ndarray, task: Task, seed: int) -> np.ndarray:
    spherical = task["metric"] == "cosine"
    model = sys.modules["faiss"].Kmeans(task["dims"], task["k"], seed=seed, spherical=spherical)
    model.train(points)
    model.index.search(points, 1)
    return model.centroids


FITS: dict[str, Fit] = {
    "KMeans": fit_kmeans,
    "MiniBatchKMeans": fit_minibatch,
    "Birch": fit_birch,
    "FAISS": fit_faiss,
}


def attempt(points: np.ndarray, task: Task, seed: int) -> dict[str, Any]:
    print(flush=True)
    start = time.perf_counter()
    centers = FITS[task["method"]](points, task, seed)
    return {"seconds": time.perf_counter() - start, "centers": centers.tolist()}


def main() -> None:
    task: Task = json.loads(sys.argv[1])
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    points = np.fromfile(task["file"], task["type"]).reshape(-1, task["dims"])
    if task["metric"] == "cosine":
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    forms = [points.astype(np.float32)]
    if task["method"] == "FAISS":
        __import__("faiss")
    elif task["type"] == "float64":
        forms.append(points)
    if not any(library["internal_api"] == "openblas" for library in threadpool_info()):
        sys.exit("numpy does not use OpenBLAS; install libopenblas0-pthread")
    # The first seed decides which precision is faster for this peer.
    first, *others = task["seeds"]
    tries = [(attempt(form, task, first), form) for form in forms]
    result, points = min(tries, key=lambda pair: pair[0]["seconds"])
    print(json.dumps(result), flush=True)
    for seed in others:
        print(json.dumps(attempt(points, task, seed)), flush=True)


main()
