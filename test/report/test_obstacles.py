"""The top view draws the walls, the boxes, the points that were seen and the footprint's stop."""

COUNT = """([red, green, blue]) => {
  const canvas = document.querySelector("#robot");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    count += Math.hypot(data[i] - red, data[i + 1] - green, data[i + 2] - blue) < 12;
  }
  return count;
}"""
COLOURS = {"wall": "454f5e", "box": "b26a00", "points": "d81b60", "held stop": "c62828"}


def test_a_box_is_drawn_while_it_stands_and_the_stop_while_the_robot_moves(view, reported):
    viewer = view(reported("obstacles/box_in_an_aisle"))

    def drawn_at(seconds):
        viewer.go_to(seconds)
        viewer.settle()
        return {
            name for name, colour in COLOURS.items() if viewer.page.evaluate(COUNT, list(bytes.fromhex(colour))) > 20
        }

    assert drawn_at(1.6) == {"wall", "box", "points", "held stop"}
    assert drawn_at(5.9) == {"wall", "points"}
