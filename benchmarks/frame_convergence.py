"""How the frame's initiation life moves with the hot-spot element size and the step."""

from bogielife import run
from bogielife.common.shipped import shipped

CASES = {
    "as shipped": {},
    "hot-spot elements halved": {"mesh.hot_spot_size": 3},
    "step halved": {"solver.step": 0.05},
}


def main() -> None:
    print("| Case | Unknowns | Initiation, km | Change | Over Miner's |\n|---|--:|--:|--:|--:|")
    first = None
    for name, overrides in CASES.items():
        result = run(shipped("runs") / "side_frame.toml", overrides={"crack.method": "none", **overrides})
        km, ratio = result["initiation"]["km"], result["initiation"]["ratio_to_miner"]
        first = first or km
        print(
            f"| {name} | {result['model']['unknowns']:,} | {km:,.0f} | {km / first - 1:+.2%} | {ratio:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
