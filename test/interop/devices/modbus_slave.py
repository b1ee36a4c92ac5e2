"""Units 1 and 2 on pymodbus: `modbus_slave.py tcp PORT` or `modbus_slave.py rtu DEVICE`. Other units never answer."""
import asyncio
import sys

from pymodbus.constants import Endian
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer

# (bytes, words) of abcd, cdab, badc and dcba
ORDERS = [(Endian.Big, Endian.Big), (Endian.Big, Endian.Little), (Endian.Little, Endian.Big), (Endian.Little, Endian.Little)]


def every_type(byte_order, word_order):
    """Twenty registers."""
    builder = BinaryPayloadBuilder(byteorder=byte_order, wordorder=word_order)
    builder.add_16bit_int(-1234)
    builder.add_16bit_uint(54321)
    builder.add_32bit_int(-123456789)
    builder.add_32bit_uint(3456789012)
    builder.add_32bit_float(230.25)
    builder.add_64bit_int(-1234567890123)
    builder.add_64bit_uint(9007199254740991)
    builder.add_64bit_float(49.987654321)
    return builder.to_registers()


def unit(inputs):
    def table(values):
        return ModbusSequentialDataBlock(0, values)

    return ModbusSlaveContext(co=table([1, 0, 0]), di=table([0, 0, 1]), ir=table(inputs), hr=table([0] * 8), zero_mode=True)


async def main(kind, where):
    inputs = [register for order in ORDERS for register in every_type(*order)]
    context = ModbusServerContext(slaves={1: unit(inputs), 2: unit([2])}, single=False)
    if kind == "tcp":
        server = ModbusTcpServer(context, address=("127.0.0.1", int(where)), allow_reuse_address=True, ignore_missing_slaves=True)
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=where, baudrate=19200, ignore_missing_slaves=True)
        await server.start()
    print("ready", flush=True)
    await server.serve_forever()


asyncio.run(main(*sys.argv[1:]))
