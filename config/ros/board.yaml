# For the serial_board node, as testAMR7's board wants it. See docs/board.md.
/**:
  ros__parameters:
    port: /dev/ttyACM0  # a name under /dev/serial/by-id stays the same from one start to the next
    baud_rate: 230400
    reset_time: 2.0  # s for which the board restarts when the port opens
    raise_dtr: false  # true for a board that is silent without DTR, as many with built-in USB are
