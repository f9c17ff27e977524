"""Invented data, laid out as ERP systems export it and as planners type it."""

# An export has long lines.
# ruff: noqa: E501

import pytest

from tests.io.table.shops import routes

# Whatever the layout, the first job is due at the end of the third day.
EXPORTS = {
    "order information system": (
        """Order\tMaterial\tPlant\tOper./Act.\tWork Center\tOperation short text\tOperation Quantity (MEINH)\tSetup\tUnit\tProcessing time\tUnit\tSystem Status\tEarliest start date\tBasic finish date
1000451\tP-100\t1100\t0010\tSAW01\tCut\t20\t15,000\tMIN\t0,500\tH\tCNF  PRT  REL\t25.02.2027\t03.03.2027
1000451\tP-100\t1100\t0020\tMIL01\tMill\t20\t30,000\tMIN\t1,5\tH\tPCNF REL\t26.02.2027\t03.03.2027
1000451\tP-100\t1100\t0030\tQC\tCheck\t20\t0,000\tMIN\t20,000\tMIN\tREL\t02.03.2027\t03.03.2027
1000452\tP-200\t1100\t0010\tSAW01\tCut\t5\t10,000\tMIN\t12,000\tMIN\tCRTD\t01.03.2027\t05.03.2027""",
        {"1000451": "*MIL01 120 > QC 20", "1000452": "SAW01 22"},
    ),
    "list with bars": (
        """01.03.2027        Dynamic List Display        1
-------------------------------------------------------------------
|Auftrag |Vrg |ArbPlatz|Vorgangsmenge|Rüstzeit|Dauer|Eckendtermin|
|-----------------------------------------------------------------|
|4711    |0010|SÄGE    |          10 |     5  |  40 |03.03.2027  |
|4711    |0020|FRÄSE   |          10 |    15  |  60 |03.03.2027  |
|4712    |0010|FRÄSE   |           4 |    15  |  20 |04.03.2027  |
-------------------------------------------------------------------""",
        {"4711": "SÄGE 45 > FRÄSE 75", "4712": "FRÄSE 35"},
    ),
    "work orders under manufacturing orders": (
        """Work Order,Work Center,Manufacturing Order,Product,Quantity,Expected Duration,Real Duration,Status,Deadline
Cutting,Saw,WH/MO/00012,Table,4.0,60.0,58.2,Finished,2027-03-03
Assembly,Assembly Line 1,WH/MO/00012,Table,4.0,120.0,0.0,Ready,2027-03-03
Packing,Dock,WH/MO/00012,Table,4.0,15.0,0.0,Waiting for another WO,2027-03-03
Cutting,Saw,WH/MO/00013,Chair,8.0,45.0,10.0,In Progress,2027-03-09""",
        {"WH/MO/00012": "Assembly Line 1 120 > Dock 15", "WH/MO/00013": "*Saw 45"},
    ),
    "routing lines": (
        """Status,Prod. Order No.,Routing No.,Operation No.,Previous Operation No.,Next Operation No.,Type,No.,Work Center No.,Description,Setup Time,Run Time,Wait Time,Move Time,Input Quantity,Routing Status,Starting Date,Due Date
Released,101004,1000,10,,20,Work Center,100,100,Wheels,110,12,0,0,16,Finished,2/26/2027,3/3/2027
Released,101004,1000,20,10,30,Machine Center,120,100,Chain,15,15,10,5,16,,3/1/2027,3/3/2027
Released,101004,1000,30,20,,Machine Center,130,100,Final,10,20,0,0,16,,3/2/2027,3/3/2027""",
        {"101004": "120 255 +15 > 130 330"},
    ),
    "job operations": (
        """Company,JobNum,AssemblySeq,OprSeq,OpCode,ResourceGrpID,RunQty,EstSetHours,EstProdHours,ActProdHours,OpComplete,ReqDueDate
AC,2031,0,10,SAW,SAWS,50,0.25,1.5,1.6,TRUE,2027-03-03
AC,2031,0,20,WELD,WELD,50,0.5,2,0,FALSE,2027-03-03
AC,2031,1,10,SAW,SAWS,100,0.25,1,0,FALSE,2027-03-03
AC,2031,1,20,BEND,BRAKE,100,0.5,0.5,0,FALSE,2027-03-03""",
        {"2031 / 0": "WELD 150", "2031 / 1": "SAWS 75 > BRAKE 60"},
    ),
    "pieces an hour": (
        """Job,Suffix,Item,Oper Num,WC,Qty Released,Setup Hrs,Pcs/Hr,Move Hrs,Due Date
J0007,0,AX-1,10,TURN,120,0.5,60,1,2027-03-03
J0007,0,AX-1,20,GRIND,120,0.25,40,0,2027-03-03""",
        {"J0007": "TURN 150 +60 > GRIND 195"},
    ),
    "te and tr": (
        """FA-Nr.;Artikel;AG;Bezeichnung;Maschine;Menge;tr [min];te [min];Liegezeit [h];Status;Liefertermin
FA-1;Welle;10;Sägen;Säge;1.200;10;0,1;;fertig;03.03.27
FA-1;Welle;20;Drehen;Dreh 1/2;1.200;45;0,5;2;nicht begonnen;03.03.27
FA-2;Bolzen;10;Drehen;Dreh 2;50;20;1,5;;in Arbeit;05.03.27""",
        {"FA-1": "Dreh 1 645/Dreh 2 645 +120", "FA-2": "*Dreh 2 95"},
    ),
    "gammes": (
        """N° OF;Article;N° opération;Poste de charge;Qté à produire;Temps de réglage (h);Temps unitaire (h);État;Date de livraison
OF-27;Axe;5;Débit;10;0,25;0,1;Terminée;03/03/2027
OF-27;Axe;10;Tour;10;0,5;0,2;À faire;03/03/2027
OF-28;Bague;5;Tour;30;0,5;0,05;En attente;15/03/2027""",
        {"OF-27": "Tour 150", "OF-28": "Tour 120"},
    ),
    "fases": (
        """Orden de fabricación;Fase;Centro de trabajo;Cantidad;Tiempo de preparación;Tiempo por pieza;Estado;Fecha de entrega
A1;1;Corte;10;5;2;En curso;03/03/2027
A1;2;Plegado;10;10;3;Pendiente;03/03/2027
A2;1;Plegado;4;10;3;Anulada;20/03/2027""",
        {"A1": "*Corte 25 > Plegado 40"},
    ),
    "grouped report": (
        """Open work by job
Job,Op,Work centre,Hours,Due
J-1,,,,2027-03-03
,10,Saw,0.5,
,20,Mill,1.25,
Total J-1,,,1.75,
J-2
,10,Mill,2,
Total J-2,,,2,
Grand total,,,3.75,

Printed:,2027-03-01""",
        {"J-1": "Saw 30 > Mill 75", "J-2": "Mill 120"},
    ),
    "dispatch list by machine": (
        """Machine,Job,Op #,Duration,Due
Mill,A,Op20,1:30,3 March 2027
Mill,B,Op100,0:45,4 March 2027
Saw,B,Op20,0:20,4 March 2027
Saw,A,Op10,0:15,3 March 2027""",
        {"A": "Saw 15 > Mill 90", "B": "Saw 20 > Mill 45"},
    ),
    "database table": (
        """id,job_id,operation_id,op_index,machine_id,processing_time_min,due_date,priority
1,7,501,1,2,30,2027-03-03 00:00:00,2
2,7,502,0,1,20,2027-03-03 00:00:00,2
3,8,503,0,2,25,2027-03-05 00:00:00,1""",
        {"7": "1 20 > 2 30", "8": "2 25"},
    ),
    "named steps": (
        """Order,Task,Resource,Est. time,Operator,Ship by
Sign,Print,Plotter,45 min,Early,2027-03-03
Sign,Laminate,Roller,1h 15m,Late,
Sign,Print,Plotter,10 min,Early,""",
        {"Sign": "Plotter 45 > Roller 75 > Plotter 10"},
    ),
    "parts of an order": (
        """Sales order,Part no,Seq,Machine,Alt machine,Qty,Cycle time (s),Due
SO-9,Lid,1,Press 1,Press 2,600,6,2027-03-03
SO-9,Lid,2,Trim,,600,3,2027-03-03
SO-9,Base,1,Press 2,,300,12,2027-03-04""",
        {"SO-9 / Lid": "Press 1 60/Press 2 60 > Trim 30", "SO-9 / Base": "Press 2 60"},
    ),
    "time for a hundred": (
        """Lot,Step,Workstation,Lot size,Run (min/100 pcs),Set-up,Need by
L1,1,Wash,250,8,5,2027-03-03
L1,2,Coat,,20,,""",
        {"L1": "Wash 25 > Coat 50"},
    ),
    "route card": (
        """Part,Due,Qty,Op 1 machine,Op 1 setup,Op 1 min/pc,Op 2 machine,Op 2 setup,Op 2 min/pc
Shaft,2027-03-03,10,Saw,5,1,Lathe,20,4
Pin,2027-03-04,100,Lathe,10,0.5,,,""",
        {"Shaft": "Saw 15 > Lathe 60", "Pin": "Lathe 60"},
    ),
    "route under two headers": (
        """,,Step 1,,Step 2,
Job,Due,Machine,Time,Machine,Time
A,2027-03-03,Saw,5,Mill,6
B,2027-03-04,Mill,7,Saw,8""",
        {"A": "Saw 5 > Mill 6", "B": "Mill 7 > Saw 8"},
    ),
    "machine within a work centre": (
        """WO,Op,Work center,Machine,Std hours,Promise date
W1,10,Turning,Lathe A,1,2027-03-03
W2,10,Turning,Lathe B,2,2027-03-03
W3,10,Turning,,3,2027-03-03
W3,20,Paint,,1,2027-03-03""",
        {"W1": "Lathe A 60", "W2": "Lathe B 120", "W3": "Lathe A 180/Lathe B 180 > Paint 60"},
    ),
    "filling lines": (
        """Batch,Product,Line,Run time (h),Due
B1,Cola,Line 1,4,2027-03-03
B2,Tonic,Line 2,3,2027-03-04
B3,Cola,Line 1 or Line 2,2,2027-03-04""",
        {"B1": "Line 1 240", "B2": "Line 2 180", "B3": "Line 1 120/Line 2 120"},
    ),
    "steps with a time on each machine": (
        """Job,Operation,M1,M2,M3,Due
A,1,5,7,-,2027-03-03
A,2,-,4,6,2027-03-03
B,1,3,,,2027-03-04""",
        {"A": "M1 5/M2 7 > M2 4/M3 6", "B": "M1 3"},
    ),
    "machine and labour time": (
        """Works order,Operation number,Operation description,Cost centre,Machine,Labour time,Machine time,Qty required,Qty complete,Date required
WO1,10,Turn,4100,CNC-01,10,50,20,0,2027-03-03
WO1,20,Mill,4100,CNC-02,15,70,20,0,2027-03-03
WO2,10,Turn,4100,cnc 1,5,25,20,0,2027-03-04""",
        {"WO1": "CNC-01 50 > CNC-02 70", "WO2": "CNC-01 25"},
    ),
    "processes as machines": (
        """Job,Process,Minutes,Due
A,Cut,5,2027-03-03
A,Sew,20,2027-03-03
B,Sew,10,2027-03-04
B,Cut,8,2027-03-04""",
        {"A": "Cut 5 > Sew 20", "B": "Sew 10 > Cut 8"},
    ),
    "in Chinese": (
        """工单号,工序,设备,加工时间（分钟）,交货期
甲,1,车床,30,2027-03-03
甲,2,铣床,20,2027-03-03""",
        {"甲": "车床 30 > 铣床 20"},
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_export(table, name):
    text, expected = EXPORTS[name]
    problem = table(text, start="2027-03-01 00:00", unit="minutes")
    assert routes(problem) == expected
    assert problem.to_data()["due"][0] == 3 * 1_440
